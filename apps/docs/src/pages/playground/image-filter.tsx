export { default } from '../../playground/image/page';
